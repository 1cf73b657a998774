cli-about = Nesting, cutting routes and NC programs for the blanking shop. With no command, opens the window.
cli-files = Jobs, plans, drawings or programs to open in the window
cli-lang = Language of messages and documents; by default the system's
cli-db = The shop database, created on first use; by default the user's own
