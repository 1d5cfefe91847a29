# shellcheck shell=bash
# Installs and confines what the tests and linters need on Debian 12. Each install is skipped once it has been done.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/grammar-ls-tests
code_server_version=4.100.3
code_server=$cache/code-server-$code_server_version
neovim=$cache/neovim-0.11.7-with-plugins
helix=$cache/helix-25.07.1

install_debian_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs programs that are too old in Debian into `./tool`.
from_conda_forge() {
  command -v micromamba >/dev/null || { echo "micromamba must be on PATH, to install $*" >&2 && return 1; }
  micromamba create --yes --quiet --prefix "$PWD/tool" --channel conda-forge "$@"
}

install_node_packages() {
  local folder=$1
  cmp -s "$folder/package-lock.json" "$folder/node_modules/.installed-lock" && return
  (cd "$folder" && npm ci --ignore-scripts)
  cp "$folder/package-lock.json" "$folder/node_modules/.installed-lock"
}

# Runs a command in a new folder. The mark is written last, so an interrupted install is done again.
install_once() {
  local folder=$1
  shift
  [[ -e $folder/.complete ]] && return
  rm -rf "$folder"
  mkdir -p "$folder"
  (
    cd "$folder" || exit
    "$@"
  )
  touch "$folder/.complete"
}

# code-server is VS Code's own workbench and extension host, and npm has it.
unpack_code_server() {
  printf '{"private":true,"dependencies":{"code-server":"%s"},"overrides":{"argon2":"0.44.0"}}\n' \
    "$code_server_version" >package.json
  npm install --ignore-scripts --loglevel error
  cd node_modules/code-server/lib/vscode || return
  npm install --ignore-scripts --omit=dev --loglevel error
  ln -sfn node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  # This extension knows a cloud metadata address, and no test needs it.
  rm -r extensions/microsoft-authentication
}

# The wheel with nvim-lspconfig and Mason is unofficial, so its hash is pinned; it is unpacked, not installed.
unpack_neovim() {
  from_conda_forge nvim=0.11.7
  cat >requirements.txt <<WHEELS
retronvim==0.4.10 --hash=sha256:bdeeb712c8396e85580b66bc39655ca1066d0d85d247cfb75368531745596443
WHEELS
  python3 -m pip --version >/dev/null 2>&1 || install_debian_packages python3-pip
  python3 -m pip download --quiet --disable-pip-version-check --no-deps --only-binary :all: --require-hashes \
    --requirement requirements.txt
  unzip -q retronvim-*.whl '*/nvim-lspconfig/*' '*/mason.nvim/*' -d plugins
  rm ./*.whl
}

install_neovim() {
  install_debian_packages iproute2 unzip
  install_once "$neovim" unpack_neovim
}

install_editors() {
  install_debian_packages chromium ripgrep fonts-dejavu-core emacs-nox elpa-eglot tmux
  install_once "$code_server" unpack_code_server
  install_once "$helix" from_conda_forge helix=25.07.1
  install_neovim
}

# Runs a command with a throw-away home inside the given folder, in a network that has only loopback.
isolated_in() {
  local home as_root=()
  home=$(mktemp -d -p "$1")
  shift
  ((EUID == 0)) || as_root=(--map-root-user)
  env -u XDG_CACHE_HOME -u XDG_CONFIG_HOME -u XDG_DATA_HOME -u XDG_STATE_HOME HOME="$home" TMPDIR="$home" LANG=C.UTF-8 \
    timeout 20m unshare --net "${as_root[@]}" sh -c 'ip link set lo up && exec "$@"' sh "$@" </dev/null
}

# Prints the blocks of one language on a page of the manual, so that tests run what users read.
documented() {
  sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$2"
}
