"""`searoom [STUDY]`."""

from argparse import Namespace

from maritime_gui.installation.desktop import require_desktop


def main(arguments: Namespace) -> int:
    from simcore.study.study import open_study

    study = open_study(arguments.study or "salish-sea")
    if arguments.method:
        study = study.with_settings(study.settings.with_method(arguments.method))
    require_desktop()
    from maritime_gui.shell.application import show

    return show(study, welcome=arguments.study is None)
