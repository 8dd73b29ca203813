find_package(BZip2 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(modules libarchive libdivsufsort liblzma libutf8proc libxxhash libzstd re2 zlib)
pkg_check_modules(psidx_modules REQUIRED IMPORTED_TARGET ${modules})
set(libraries BZip2::BZip2 fmt::fmt Threads::Threads PkgConfig::psidx_modules)
set(link_flags ${psidx_modules_LDFLAGS} -lbz2 -lfmt -pthread)
find_path(PSIDX_BOOST_HEADERS boost/sort/spreadsort/integer_sort.hpp REQUIRED)

find_path(PSIDX_RAPIDJSON_HEADERS rapidjson/reader.h REQUIRED)
add_library(psidx_rapidjson INTERFACE)
target_include_directories(psidx_rapidjson SYSTEM INTERFACE ${PSIDX_RAPIDJSON_HEADERS})

# iconv is part of the C library. But where GNU's own is installed, as by conda-forge, its header hides that one.
find_library(PSIDX_GNU_ICONV iconv)
if(PSIDX_GNU_ICONV)
  list(APPEND libraries ${PSIDX_GNU_ICONV})
  list(APPEND link_flags -liconv)
endif()

# For those who link the finished library.
set(psidx_modules ${modules} PARENT_SCOPE)
set(psidx_link_flags ${link_flags} PARENT_SCOPE)

# What code inside the project compiles and links with. Users see none of it.
add_library(psidx_internals INTERFACE)
target_include_directories(psidx_internals INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_include_directories(psidx_internals SYSTEM INTERFACE ${PSIDX_BOOST_HEADERS})
target_link_libraries(psidx_internals INTERFACE ${libraries} psidx_rapidjson)

add_library(psidx STATIC)
add_library(psidx::psidx ALIAS psidx)
target_compile_features(psidx PUBLIC cxx_std_20)
target_include_directories(psidx PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(psidx PRIVATE $<BUILD_INTERFACE:psidx_internals>)
foreach(library ${libraries})
  target_link_libraries(psidx INTERFACE $<INSTALL_INTERFACE:$<LINK_ONLY:${library}>>)
endforeach()

# Each includes only those before it. tests/project/layering.py reads this list, and holds the sources to it.
set(layers
  base store
  succinct/bits succinct/layout succinct/run_length succinct/wavelet succinct/runs succinct/permutation
  io/stream io/decoding io/tables io/json io/paths io/formats io/records
  io/patterns io/pattern_tables io/pattern_files io/regions io/lists
  index/csa index/records index/sources index/text_copy index/shard
  search/pattern search/matcher search/exact search/backtracking search/seed_verify search/options search/context search/hits
  api
  build/parts build/merge build/sort/blocks build/sort/pairs build/sort/parse build/plan build/steps
  queries/grep queries/mem queries/next queries/pcr queries/sam queries/windows queries/plot
  words)
set_target_properties(psidx PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(layer ${layers})
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  target_sources(psidx PRIVATE ${sources})
  string(REGEX REPLACE "/.*" "" group ${layer})
  if(PSIDX_ONE_GROUP)
    set(group all)
  endif()
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endforeach()
# In one group, a folder's local names would be taken to hide another's.
target_compile_options(psidx PRIVATE $<$<BOOL:${PSIDX_ONE_GROUP}>:-Wno-shadow>)
target_compile_definitions(psidx PRIVATE PSIDX_VERSION="${PROJECT_VERSION}")
