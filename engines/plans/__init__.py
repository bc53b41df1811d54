"""Plans that mix reef, closures, effort and a size limit on one stock, through good and bad years."""
