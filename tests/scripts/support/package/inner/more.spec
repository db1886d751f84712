{ duals.m }
