# Above formats/, each parser is compiled here once more and alone, so that the fuzzer need not
# instrument the whole program.
set(parsers
  cam/offset_cut.cpp
  hmi/api/fields.cpp
  hmi/api/url.cpp
  motion/drivers/grbl/grbl_replies.cpp
  motion/drivers/grbl/grbl_settings.cpp
  motion/drivers/linuxcnc/hal/hal_rows.cpp
  motion/drivers/linuxcnc/rsh_status.cpp
  motion/drivers/marlin/marlin_replies.cpp
  motion/drivers/sdcp/messages.cpp
  motion/drivers/serial/axis_differences.cpp
  production/batch/batch_file.cpp
  production/batch/placeholders.cpp
  slicer/calibration/membrane_sheet.cpp)

runnel_folder(fuzz USES formats geometry LIBRARIES tomlplusplus::tomlplusplus EXCEPT "^entry.cpp$")
foreach(source IN LISTS parsers)
  string(REGEX MATCH "^[a-z]+" folder ${source})
  target_sources(runnel_fuzz PRIVATE ../${source})
  set_source_files_properties(../${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

if(RUNNEL_FUZZ)
  add_executable(runnel-fuzz entry.cpp)
  target_link_libraries(runnel-fuzz PRIVATE runnel_fuzz)
  target_link_options(runnel-fuzz PRIVATE -fsanitize=fuzzer)
  set_target_properties(runnel-fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
else()
  # The tests only replay the seeds.
  target_sources(runnel_fuzz PRIVATE entry.cpp)
  target_compile_options(runnel_fuzz PRIVATE -O0)
endif()
