# The examples of docs/plugins.md, as a project of their own.
cmake_minimum_required(VERSION 3.25)
project(spinfinity-examples LANGUAGES C CXX)
find_package(spinfinity 1 REQUIRED)

spinfinity_add_plugin(arcsine arcsine/arcsine.cpp EXAMPLE arcsine/run.toml)
spinfinity_add_plugin(tortoise tortoise/tortoise.cpp EXAMPLE tortoise/run.toml)
spinfinity_add_plugin(legendre legendre/legendre.cpp EXAMPLE legendre/run.toml)
spinfinity_add_plugin(quadratic quadratic/quadratic.c)
