"""What happens to a packet once it is coded: DTX may replace it, and FEC may add to it."""
