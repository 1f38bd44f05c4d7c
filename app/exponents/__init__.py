"""The Exponents tab: log–log fits, local slopes and tables of estimates."""
