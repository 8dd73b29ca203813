include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(PSIDX_COMMAND)
  # Libraries that are not the system's, such as conda-forge's, must still be found once it is installed.
  set_target_properties(psidx_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS psidx_command COMPONENT command)
endif()
if(PSIDX_COMMAND AND NOT CMAKE_CROSSCOMPILING)
  # The command describes itself, so neither file can fall behind it.
  add_custom_command(OUTPUT psidx.1 psidx.bash
    COMMAND psidx_command manual > psidx.1
    COMMAND psidx_command completion > psidx.bash
    DEPENDS psidx_command)
  add_custom_target(psidx_manual ALL DEPENDS psidx.1 psidx.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/psidx.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/psidx.bash RENAME psidx
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT command)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/psidx)
install(TARGETS psidx EXPORT psidx-targets ARCHIVE COMPONENT development
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/psidx TYPE INCLUDE COMPONENT development)
install(EXPORT psidx-targets NAMESPACE psidx:: DESTINATION ${package_folder} COMPONENT development)

configure_file(psidx-config.cmake.in psidx-config.cmake @ONLY)
write_basic_package_version_file(psidx-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/psidx-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/psidx-config-version.cmake
  DESTINATION ${package_folder} COMPONENT development)

list(JOIN psidx_link_flags " " libraries)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
  OUTPUT_VARIABLE library_to_headers)
configure_file(psidx.pc.in psidx.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/psidx.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
  COMPONENT development)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The psidx project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

  set(CPACK_DEBIAN_COMMAND_PACKAGE_NAME psidx)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_COMMAND_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_COMMAND_DESCRIPTION "The command, which builds and searches indexes of genomes and text.")

  set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libpsidx-dev)
  set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "libarchive-dev, libbz2-dev, libdivsufsort-dev, libfmt-dev, \
liblzma-dev, libre2-dev, libutf8proc-dev, libxxhash-dev, libzstd-dev, pkgconf, zlib1g-dev")
  set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The static C++ library, its headers and its CMake package.")

  set(CPACK_COMPONENTS_ALL command development)
  include(CPack)
endif()
