"""One stage of the rolling horizon: a programme for each line, and the passenger flows that join them."""
