include(GNUInstallDirs)

# The program looks for its STEP helper beside itself.
install(TARGETS runnel runnel-step)
install(FILES README.md CONTRIBUTING.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} USE_SOURCE_PERMISSIONS
  PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

# What is compiled into the program asks for its notice to go along. Debian's are the ones at hand.
set(notices ${CMAKE_INSTALL_DOCDIR}/licences)
foreach(package fonts-dejavu-core libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev
    libcli11-dev libeigen3-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${notices} RENAME ${package} OPTIONAL)
endforeach()
foreach(package preact three uplot)
  install(FILES node_modules/${package}/LICENSE DESTINATION ${notices} RENAME ${package})
endforeach()

# The program writes both from its own flags, so neither can fall behind.
foreach(kind man bash)
  install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY
    COMMAND \"$<TARGET_FILE:runnel>\" reference ${kind} --log \"${PROJECT_BINARY_DIR}/install.log\"
    OUTPUT_FILE \"${PROJECT_BINARY_DIR}/reference.${kind}\")")
endforeach()
install(FILES ${PROJECT_BINARY_DIR}/reference.man
  DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME runnel.1)
install(FILES ${PROJECT_BINARY_DIR}/reference.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME runnel)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Runnel maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Slices, shapes and runs microfluidic chips")
set(CPACK_PACKAGE_DESCRIPTION
  "Greyscale masks for resin printers and toolpaths for a diamond lathe, with a\nmotion backend, a queue and an operator's screen.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# It is loaded only for a projector, so the linker does not know of it.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libsdl2-2.0-0)
include(CPack)
