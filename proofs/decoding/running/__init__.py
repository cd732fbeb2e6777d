"""Working through chunks in order, in threads or on a cluster, and saving results as they come."""
