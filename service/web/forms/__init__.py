"""The forms, each made from its process's schema. A control is named by the pointer of its input."""
