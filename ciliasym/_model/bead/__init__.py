"""The cilium as one bead on an orbit."""
