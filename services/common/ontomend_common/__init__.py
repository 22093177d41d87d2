"""What both services need and neither owns: errors, time limits, inputs and serving."""
