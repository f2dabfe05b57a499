"""How a wrong value may have arisen. The searches know no paper."""
