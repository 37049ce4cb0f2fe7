/* One line per policy, in the order that `kindling policies` lists them. */
KD_POLICY(lru)
KD_POLICY(ma)
