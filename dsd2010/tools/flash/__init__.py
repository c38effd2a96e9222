"""Puts a build on a Pico over USB, with mpremote."""
