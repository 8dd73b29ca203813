find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(c_libraries libdivsufsort libxxhash libzstd libutf8proc re2)
pkg_check_modules(psidx_c_libraries REQUIRED IMPORTED_TARGET ${c_libraries})
# For those who link the finished library.
set(psidx_c_modules ${c_libraries} PARENT_SCOPE)
set(psidx_link_flags -lboost_iostreams -lfmt -pthread ${psidx_c_libraries_LDFLAGS} PARENT_SCOPE)

# What code inside the project compiles and links with. Users see none of it.
add_library(psidx_internals INTERFACE)
target_include_directories(psidx_internals INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(psidx_internals INTERFACE Boost::iostreams fmt::fmt Threads::Threads
                                                PkgConfig::psidx_c_libraries)

add_library(psidx STATIC)
add_library(psidx::psidx ALIAS psidx)
target_compile_features(psidx PUBLIC cxx_std_20)
target_include_directories(psidx PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(psidx PRIVATE $<BUILD_INTERFACE:psidx_internals>)
target_link_libraries(psidx INTERFACE
  "$<INSTALL_INTERFACE:$<LINK_ONLY:Boost::iostreams>;$<LINK_ONLY:fmt::fmt>;$<LINK_ONLY:Threads::Threads>>"
  $<INSTALL_INTERFACE:$<LINK_ONLY:PkgConfig::psidx_c_libraries>>)

# Each includes only those before it. tests/project/layering.py reads this list, and holds the sources to it.
set(layers base store files bits runs permutation csa input records shard match query index construction
           grep pcr sam plot words)

# A target a folder, so that a group of sources that are compiled as one never spans two.
foreach(layer ${layers})
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_library(psidx_${layer} OBJECT ${sources})
  target_link_libraries(psidx_${layer} PRIVATE psidx_internals)
  target_sources(psidx PRIVATE $<TARGET_OBJECTS:psidx_${layer}>)
endforeach()
target_compile_definitions(psidx_base PRIVATE PSIDX_VERSION="${PROJECT_VERSION}")
