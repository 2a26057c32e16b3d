"""Writing Csound files, and the engines that run them."""
