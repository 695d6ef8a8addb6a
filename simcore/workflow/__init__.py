"""The stages that turn a study into results, their keys and their cache."""
