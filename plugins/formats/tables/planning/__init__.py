"""What a planner keeps beside the operations: orders, people, bills of materials, and columns that are no rule."""
