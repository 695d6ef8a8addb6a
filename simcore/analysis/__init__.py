"""Questions asked of a workflow: tornadoes, portfolios, tugs, uncertainty and explanations."""
