#!/usr/bin/env bash
# Run the main commands on an emulated 32-bit ARM Python, and compare them with this machine's.
# Usage: compare_arm32.sh WHEEL EMETUI     Needs Debian's qemu-user and mmdebstrap, and its mirrors.
set -euo pipefail
root=$PWD/armhf pure=$PWD/armhf-pure
sources=$(ls /etc/apt/sources.list /etc/apt/sources.list.d/* 2>/dev/null | head -n 1 || true)
mmdebstrap --quiet --variant=extract --arch=armhf --skip=check/qemu --aptopt='Acquire::Retries "3"' \
  --include=python3,python3-numpy,python3-sgp4,libblas3,liblapack3 \
  "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$root" "$sources"
python3 -m pip install -q --target "$pure" "$1"
# As on a Pi, the compiled packages are Debian's.
rm -rf "$pure"/numpy* "$pure"/sgp4*
lib=$root/usr/lib/arm-linux-gnueabihf

on_arm() {
  qemu-arm -L "$root" -E PYTHONHOME="$root/usr" -E PYTHONPATH="$pure:$root/usr/lib/python3/dist-packages" \
    -E LD_LIBRARY_PATH="$lib:$lib/blas:$lib/lapack" "$root/usr/bin/python3" "$@"
}

on_arm -c 'import numpy; assert numpy.dtype(int).itemsize == 4'
printf 'utc,pol_deg\n2040-12-20 21:00,45\n2040-12-20 21:04,38\n' >readings.csv
"$2" stations add K1ABC FN42hn >/dev/null
path="JO22xe FN20qi --start 2026-12-20T21:00"
while read -r command; do
  # shellcheck disable=SC2086
  diff <("$2" $command 2>&1) <(on_arm -m emetui $command 2>&1 </dev/null)
  echo "the same: $command"
done <<COMMANDS
now $path --band 432
now JO22xe FN20qi --start 2040-12-20T21:05 --readings readings.csv
table $path --duration 2h
chart $path
windows $path --duration 7d
budget $path --home-power 500 --home-gain 20 --home-noise 1 --dx-power 500 --dx-gain 20 --dx-noise 1
bands $path
rose JO22xe --start 2026-12-20T21:00
matrix
who JO22xe --start 2026-12-20T21:00
watch JO22xe FN20qi --replay 2026-12-20T21:00 --speed 10 --end 21:03 --start 21:02
COMMANDS
