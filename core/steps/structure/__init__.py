"""Strong components and spanning trees."""
