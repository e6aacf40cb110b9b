FROM gcr.io/oss-fuzz-base/base-builder:v1
COPY . $SRC/mt_list
WORKDIR $SRC/mt_list
COPY .clusterfuzzlite/build.sh $SRC/
