"""The built-in solvers and formats. Their modules are not a public interface."""
