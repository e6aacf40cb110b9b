FROM gcr.io/oss-fuzz-base/base-builder
RUN git clone --depth 1 FILL_IN_REPOSITORY_URL mt_list
WORKDIR $SRC/mt_list
COPY build.sh run_tests.sh $SRC/
