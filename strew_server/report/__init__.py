"""The one page that joins the features' own sections."""
