#!/usr/bin/env bash
# Runs a command from the root of the checkout, with the R and the compilers of Debian testing.
#   tools/reliability/newest-r.sh Rscript tools/reliability/cran-check.R
# It needs root and debootstrap. The first call sets up that system in .build/debian-testing.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD/.build/debian-testing

# The mounts are private, and end with the command. The other system's builds stay apart from ours.
inside() {
  mkdir -p "$root"/{buffon,build}
  unshare --mount bash -c '
    mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    mount --bind . "$0/buffon" && mount --bind "$0/build" "$0/buffon/.build" &&
    exec chroot "$0" env -C /buffon -u R_LIBS -u R_MAKEVARS_USER LC_ALL=C.UTF-8 "$@"' "$root" "$@"
}

if [ ! -e "$root/ready" ]; then
  [ -e "$root/etc/debian_version" ] || debootstrap --variant=minbase testing "$root"
  mapfile -t packages < <(grep '^r-cran-' .ci/debian-packages | grep -v 'lintr\|roxygen2')
  inside env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${packages[@]}" r-base-dev r-recommended ca-certificates ccache devscripts git locales pandoc \
    procps qpdf r-cran-v8 tidy texinfo texlive-fonts-recommended texlive-latex-recommended
  inside localedef -i en_US -f UTF-8 en_US.UTF-8
  touch "$root/ready"
fi

# It reaches CRAN as this machine does.
for file in /etc/{hosts,resolv.conf,ssl/certs/ca-certificates.crt}; do cp "$file" "$root$file"; done

# LaTeX's Inconsolata, which R prefers, comes only with a gigabyte of other fonts.
inside env R_RD4PDF=times,hyper "$@"
