"""What every engine is built with: the process declaration, inputs, results, charts and wording."""
