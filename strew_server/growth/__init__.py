"""A bug history as fitted reliability growth models and forecasts."""
