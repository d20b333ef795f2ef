"""What a competent user of NumPy, SciPy or HiGHS would write for the same work."""
