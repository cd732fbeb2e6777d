-- The long computations follow. Side by side they would be no faster, and would take more memory.
set_option Elab.async false
