"""A case and a plan as plain records: settings, network, routes, demand and trains."""
