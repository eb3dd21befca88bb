"""The mutation run, which shows that the vectors catch mistakes in a decoder."""
