# shellcheck shell=bash
# Environments of conda-forge's packages, for the scripts that source this file from the top of the checkout.

# shellcheck disable=SC2034  # Those scripts use it.
conda_folder=$(realpath -m "${PSIDX_CONDA:-build-conda}")

# A shell's `conda` or `micromamba` is often a function, which scripts do not inherit. Its variable is.
conda_program() {
  local program
  for program in micromamba "${MAMBA_EXE-}" mamba conda "${CONDA_EXE-}"; do
    type -P "$program" && return
  done
  return 1
}

# has_environment FILE FOLDER: whether FOLDER was made whole from FILE as it stands.
has_environment() {
  cmp -s "$1" "$2/psidx-environment.yml"
}

# make_environment FILE FOLDER. It replaces only a folder that it made itself.
make_environment() (
  has_environment "$1" "$2" && return
  program=$(conda_program) || { echo "$0: this needs micromamba, mamba or conda on your PATH" >&2 && return 1; }
  if [[ -e $2/psidx-environment.yml ]]; then
    rm -rf "$2"
  elif [[ -e $2 ]] && ! rmdir "$2" 2>/dev/null; then
    echo "$0: $2 holds other files; move it away, or name a new folder" >&2 && return 1
  fi
  folder=$2 how=(env create)
  if [[ ${program##*/} == micromamba ]]; then how=(create --yes); fi
  trap '[[ -e $folder/psidx-environment.yml ]] || rm -rf "$folder"' EXIT
  echo "Installing $1 from conda-forge, into $folder" >&2
  "$program" "${how[@]}" --quiet --prefix "$folder" --file "$1" >&2 && cp "$1" "$folder/psidx-environment.yml"
)

# use_environment FOLDER: puts its programs and libraries before the system's, if it exists.
use_environment() {
  [[ -d $1/conda-meta ]] || return 0
  export PATH=$1/bin:$PATH CMAKE_PREFIX_PATH=$1 CC=$1/bin/gcc CXX=$1/bin/g++
}
