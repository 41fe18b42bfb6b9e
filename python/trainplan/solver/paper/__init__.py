"""Algorithm 1 of Zhou et al. (2022), and the candidate trains that it chooses from."""
