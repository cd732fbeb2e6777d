"""Error rates against the SNR, under proved ML decoding."""
