"""An interior point method that uses the order of the steps. Start at method.py."""
