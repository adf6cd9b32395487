from routescope.gui.canvas.overlays.decorations import entry_width, scale_bar, state_entries

__all__ = ["entry_width", "scale_bar", "state_entries"]
