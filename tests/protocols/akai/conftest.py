from tests.support.desk import answers, desk

__all__ = ["answers", "desk"]
