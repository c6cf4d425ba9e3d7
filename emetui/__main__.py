from emetui.cli.main import run

run()
