/* One line per policy, in the order that `kindling policies` lists them. */
KD_POLICY(lru)
KD_POLICY(ma)
KD_POLICY(lrc)
KD_POLICY(mrd)
KD_POLICY(lookahead)
