# satspec_add_test(TARGET [NAME name] [JUNIT file] [FILES input...] [ARGS argument...])
#
# Adds a CTest test that runs satspec on a library target with the IPASIR functions. Without FILES,
# which may be relative to the current source folder, the built-in corpus runs. ARGS are more flags
# of "satspec run". The test is called satspec-TARGET, and writes NAME.xml into the current build
# folder. It needs a Makefile or Ninja generator.

find_program(SATSPEC_EXECUTABLE satspec HINTS ENV GOBIN PATHS "$ENV{HOME}/go/bin")

function(satspec_add_test target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME;JUNIT" "FILES;ARGS")
  if(arg_UNPARSED_ARGUMENTS OR NOT CMAKE_GENERATOR MATCHES "Makefiles|Ninja")
    message(FATAL_ERROR "satspec_add_test takes a library and then NAME, JUNIT, FILES or ARGS, under a Makefile or Ninja generator")
  endif()
  string(REPLACE "::" "-" alias ${target})
  if(NOT DEFINED arg_NAME)
    set(arg_NAME satspec-${alias})
  endif()
  if(NOT DEFINED arg_JUNIT)
    set(arg_JUNIT ${arg_NAME}.xml)
  endif()
  get_filename_component(junit "${arg_JUNIT}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
  set(program "${SATSPEC_EXECUTABLE}")
  if(NOT program)
    message(WARNING "satspec is not on the PATH, so the test ${arg_NAME} will fail")
    set(program satspec)
  endif()

  string(MAKE_C_IDENTIFIER "${PROJECT_NAME}_${arg_NAME}_link" stub)
  _satspec_add_stub(${stub})
  target_link_libraries(${stub} PRIVATE ${target})
  add_test(NAME ${arg_NAME} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMAND "${program}" run --solver "${alias}=ipasir:@$<TARGET_FILE:${stub}>.args" --junit "${junit}" ${arg_ARGS} ${arg_FILES})
  set_tests_properties(${arg_NAME} PROPERTIES ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endfunction()

# Only CMake knows what a library needs. So CMake links an empty program with it, and a script in front
# of the linker saves the arguments. satspec links its worker with the same ones.
function(_satspec_add_stub stub)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${stub}")
  set(source "${folder}/satspec-stub.cpp")
  if(CMAKE_C_COMPILER_LOADED)
    set(source "${folder}/satspec-stub.c")
  endif()
  file(GENERATE OUTPUT "${source}" CONTENT "int main(void) { return 0; }\n")
  file(GENERATE OUTPUT "${folder}/save.sh" CONTENT [=[
"$@" || exit
shift
saved= last=
for arg; do
  case $last:$arg in
  -o:*) program=$arg ;;
  *:-o | *satspec-stub.c.o | *satspec-stub.cpp.o | *:-std=* | *:-ansi | *:-pedantic* | *:-Wl,--dependency-file=*) ;;
  *) case $arg in /* | -*) ;; *) if [ -e "$arg" ]; then arg=$PWD/$arg; fi ;; esac
     saved="$saved'$(printf %s "$arg" | sed "s/'/'\\\\''/g")' " ;;
  esac
  last=$arg
done
printf '%s\n' "$saved" > "$program.args"
]=])
  add_executable(${stub} "${source}")
  set_target_properties(${stub} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${folder}" UNITY_BUILD OFF RULE_LAUNCH_LINK "sh \"${folder}/save.sh\"")
endfunction()
