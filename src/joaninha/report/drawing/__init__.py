"""The style, layout and axes that all charts share."""
