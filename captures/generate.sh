#!/bin/sh
# Writes the synthetic captures in this folder again. Run it from here, with specmask on the PATH.
set -e
tdd="--duty-cycle 40% --noise -62dBm"

specmask generate sxgp-5m-mobile-pass.sigmf-meta --mask sxgp-5m-mobile $tdd --back-off 6dB --frequency-offset 120Hz --seed 1
specmask generate sxgp-5m-base-pass.sigmf-meta --mask sxgp-5m-base $tdd --back-off 10dB --seed 2
specmask generate sxgp-5m-mobile-dect-fail.sigmf-meta --mask sxgp-5m-mobile $tdd --back-off 6dB --spur 1902.85MHz:-10.8dBm --seed 3
specmask generate sxgp-5m-regrowth.sigmf-meta --mask sxgp-5m-mobile $tdd --back-off 2.5dB --smoothness 10 --seed 4
specmask generate sxgp-1m4-base-pass.wav --mask sxgp-1m4-base --carrier 1899.2MHz $tdd --back-off 9dB --full-scale 34dBm --seed 5
