# Fill in the three FILL_IN values, and the one in the Dockerfile, before submitting.
homepage: FILL_IN_REPOSITORY_URL
main_repo: FILL_IN_REPOSITORY_URL
primary_contact: FILL_IN_CONTACT_EMAIL
language: c
base_os_version: ubuntu-24-04
sanitizers:
  - address
  - undefined
  - memory
fuzzing_engines:
  - libfuzzer
  - afl
