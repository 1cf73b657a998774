window-failed = the window could not be opened ({ $cause }); for work without one, see `raskroy --help`
window-internal-error = a fault in Raskroy interrupted the action; your document is unchanged ({ $detail })
window-kind-contour = Shaped cutting
window-kind-contour-about = Parts of any outline for oxy-fuel, plasma, laser and waterjet machines.
window-confirm = Are you sure?
window-error = That did not work
window-mm = mm
window-seconds = s
window-cancel = Cancel
window-close = Close
window-back = Back
window-open = Open
window-save = Save
window-save-document = Save the document
window-saved = Saved: { $file }
window-any-file = All files
window-system-dialog = Make your choice in the system's dialog.
window-own-dialog = Built-in file dialog
window-overwrite-question = { $file } already exists. Replace it?
window-overwrite = Replace
window-file-name = Name or full path
window-choose-folder = Choose this folder
window-canvas = Picture
window-untitled = New order
window-unknown-file = Raskroy does not open files of this type
window-one-document = A window holds one document, so only the first was opened
window-unsaved = Unsaved changes
window-unsaved-question = Save the changes to “{ $name }”?
window-discard = Don't save
window-autosave-failed = Autosave failed: { $cause }
window-recovery = Unsaved work was found
window-recovery-question = Raskroy ended before “{ $name }” was saved. A copy was kept.
window-recovery-restore = Restore
window-recovery-discard = Delete the copy
window-stop = Stop
window-stop-hint = Stop and keep the best so far (Esc)
window-time-allowed = Time for the search, seconds
window-working = Working…
window-drop = Drop drawings, a folder or a document here
window-recent = Recent documents
window-no-recent = Documents that you open or save will be listed here.
window-add-drawings = Add drawings…
window-tagline = From drawings to a cutting map and an NC program
window-example = Example
window-new-order = New order
window-start-drawings = Start from drawings
window-start-advice = Drop DXF files or a whole folder on this window, or choose them.
window-help = Wheel: zoom at the cursor
    Right or middle button: drag to pan
    F: show the whole sheet
    Ctrl+1 … Ctrl+4: go to a step
    F5, Esc: nest automatically, stop
    Drag a part: it slides along its neighbours at the spacing
    Alt + drag: move freely
    Ctrl + drag: move a copy
    Drag on empty space: select with a box
    Shift + click: add to the selection
    Arrows: nudge by 1 mm (with Ctrl, 10 mm)
    Shift + arrows: bump until contact
    R, Shift+R: turn by a step, either way
    M: mirror
    P: pin or unpin
    Ctrl+C, Ctrl+V, Ctrl+D: copy, paste, duplicate
    Delete: take off the sheet
    Page Up, Page Down: previous or next sheet
    Space: play or pause the cut
    Ctrl+Z, Ctrl+Y: undo, redo
menu-file = File
menu-edit = Edit
menu-view = View
menu-nest = Nesting
menu-shop = Shop
menu-machine = Machines
menu-help = Help
menu-keys = Mouse and keys
menu-new = New
menu-open = Open…
menu-examples = Examples
menu-save-as = Save as…
menu-quit = Quit
menu-undo = Undo
menu-redo = Redo
menu-theme = Theme
menu-as-system = As in the system
menu-light = Light
menu-dark = Dark
menu-language = Language
menu-text-size = Size of text
