from tui.commands.main import main

main()
