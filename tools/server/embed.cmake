# cmake -DFILES=... -DOUTPUT=... -P embed.cmake: writes the source that defines page_files().
set(entries "")
foreach(path ${FILES})
  file(READ ${path} text)
  cmake_path(GET path FILENAME name)
  string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"server/page_files.hpp\"

std::span<const psidx::server::PageFile> psidx::server::page_files() {
  static constexpr PageFile files[] = {
${entries}  };
  return files;
}
")
