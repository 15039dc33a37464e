"""From measured centre lines to a Filament."""
