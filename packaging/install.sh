#!/usr/bin/env bash
# Builds the C library and installs it with its headers, pkg-config files and CMake package.
set -euo pipefail

usage="usage: packaging/install.sh [--prefix DIR] [--libdir NAME] [--features gpu]

  --prefix DIR    where to install (default: /usr/local)
  --libdir NAME   the libraries' folder inside the prefix (default: lib)
  --features gpu  include the GPU back end

DESTDIR, if set, goes before every installed path."

# The number in the SONAME. It changes only if the ABI breaks.
abi=0

fail() { printf 'install.sh: %s\n' "$1" >&2; exit "${2:-1}"; }

prefix=/usr/local libdir=lib features=
while (($#)); do
    case $1 in
        -h | --help) echo "$usage"; exit ;;
        --prefix=* | --libdir=* | --features=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
        --prefix | --libdir | --features)
            [[ -n ${2-} ]] || fail "$1 needs a value" 2
            printf -v "${1#--}" %s "$2"
            shift 2 ;;
        *) fail "unknown argument \`$1\`"$'\n'"$usage" 2 ;;
    esac
done

# A shell leaves the tilde of --prefix=~/x as it is.
[[ $prefix == \~ || $prefix == \~/* ]] && prefix=$HOME${prefix#\~}
[[ $prefix == /* ]] || prefix=$PWD/$prefix
prefix=${prefix%/} libdir=${libdir%/}
libdir=${libdir#"$prefix"/}
[[ /$libdir/ =~ ^(/[[:alnum:]_][[:alnum:]_.+-]*)+/$ ]] ||
    fail "--libdir must be a folder inside the prefix, such as lib64" 2
[[ $(uname) != Darwin && $(uname) != *_NT* ]] ||
    fail "this installs ELF libraries; on $(uname), use the output of \`cargo build --release\`"

include=${DESTDIR-}$prefix/include lib=${DESTDIR-}$prefix/$libdir
for folder in "$include" "$lib" "$lib/pkgconfig" "$lib/cmake/extended_reach"; do
    mkdir -p "$folder" && [[ -w $folder ]] ||
        fail "cannot write to $folder: choose another --prefix, or stage with DESTDIR"
done

source=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The SONAME is set here and not in a build script, whose linker flags would also reach the shared
# libraries of crates that depend on this one.
soname=libextended_reach.so.$abi
{
    cargo rustc --manifest-path "$source/Cargo.toml" --release --locked --lib --color never \
        --no-default-features --features "$features" --message-format json-render-diagnostics \
        -- -C "link-arg=-Wl,-soname,$soname" --print native-static-libs >"$work/artifacts"
} 2>&1 | tee "$work/log" >&2

built() { grep -o "\"[^\"]*/libextended_reach\.$1\"" "$work/artifacts" | tail -n 1 | tr -d '"'; }
static=$(built a) && shared=$(built so) || fail "cargo did not build both libraries"
version=$(sed -n 's/^#define ER_VERSION_[A-Z]* //p' "$source"/include/*.h | paste -sd .)
shared_file=$soname.${version#*.}
# The compiler adds its own runtime libraries, and knows which of them suit `-static`.
system_libs=$(sed -n 's/^note: native-static-libs: //p' "$work/log" | tr ' ' '\n' |
    sed '/^-lc$/d; /^-lgcc_s$/d' | paste -sd ' ')

# configure TEMPLATE FOLDER SEPARATOR: fills in a template, with SEPARATOR between list items.
configure() {
    local escaped
    # Escape once for pkg-config, and once more for sed.
    escaped=$(printf '%s\n' "$prefix" | sed 's/[\\ "#'\'']/\\&/g; s/[\\&|]/\\&/g')
    sed -e "s|@LIBDIR@|$libdir|; s|@LIBDIR_TO_PREFIX@|$(sed 's|[^/][^/]*|..|g' <<<"$libdir")|" \
        -e "s|@VERSION@|$version|; s|@SONAME@|$soname|; s|@SHARED_FILE@|$shared_file|" \
        -e "s|@SYSTEM_LIBS@|${system_libs// /$3}|; s|@PREFIX@|$escaped|" \
        "$source/packaging/$1.in" >"$work/$1"
    install -m 644 "$work/$1" "$2"
}

install -m 644 "$source"/include/extended_reach.{h,hpp} "$include"
install -m 644 "$static" "$lib"
install -m 755 "$shared" "$lib/$shared_file"
ln -sf "$shared_file" "$lib/$soname"
ln -sf "$soname" "$lib/libextended_reach.so"
configure extended_reach.pc "$lib/pkgconfig" ' '
configure extended_reach-static.pc "$lib/pkgconfig" ' '
configure extended_reach-config.cmake "$lib/cmake/extended_reach" ';'
configure extended_reach-config-version.cmake "$lib/cmake/extended_reach" ';'

cat <<END
Installed extended-reach $version in ${DESTDIR-}${prefix:-/}
  CMake:       -DCMAKE_PREFIX_PATH=${prefix:-/}
  pkg-config:  PKG_CONFIG_PATH=$prefix/$libdir/pkgconfig
  at run time: LD_LIBRARY_PATH=$prefix/$libdir (or run ldconfig, for a system prefix)
END
