find_package(GTest REQUIRED)
include(GoogleTest)

# Optimising the test macros takes far longer than running them.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} support/*.cpp)
add_library(test_support STATIC ${support_sources})
runnel_units(test_support ${support_sources})
target_link_libraries(test_support PUBLIC runnel_geometry runnel_job GTest::gmock GTest::gmock_main)

# One program for each folder here, linked to the product's folder of the same name.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  if(NOT sources OR folder STREQUAL "support")
    continue()
  endif()
  add_executable(test_${folder} ${sources})
  runnel_units(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support $<TARGET_NAME_IF_EXISTS:runnel_${folder}>)
  gtest_discover_tests(test_${folder} TEST_PREFIX ${folder}. DISCOVERY_MODE PRE_TEST
    NO_PRETTY_VALUES WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
add_dependencies(test_geometry runnel-step)
target_link_libraries(test_slicer PRIVATE hwy::hwy)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/*.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  get_filename_component(name ${page} NAME_WE)
  # Debian's Python is the one that has ezdxf.
  add_test(NAME manual.${name} COMMAND /usr/bin/python3 -B
    ${CMAKE_CURRENT_SOURCE_DIR}/manual/follow_page.py ${page} $<TARGET_FILE:runnel>)
endforeach()
