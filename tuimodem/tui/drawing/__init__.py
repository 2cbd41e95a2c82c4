"""From data to rows of coloured text. Nothing here knows a widget or the station."""
