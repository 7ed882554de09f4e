"""The messages of `dovela.v1`, generated from the protos when the package is built."""
