"""What every input and result is declared with: fields, pointers, validation, errors and presets."""
