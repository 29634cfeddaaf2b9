"""Roland SE-02."""
