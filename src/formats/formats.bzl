"""The folders of the formats, and what each gives to the layers."""

# One for each entry of DOCPEEK_FOR_EACH_FORMAT in docpeek/format.h.
_FOLDERS = ["bson", "jsonb", "beve"]

def docpeek_format(name, reader_srcs, reader_hdrs, encoder_srcs, encoder_hdrs):
    """Declares a format's files, as a target for each of these four arguments.

    Args:
      name: the format's folder.
      reader_srcs: compiled into //src/core.
      reader_hdrs: its policy and wire layout, from installed().
      encoder_srcs: compiled into //src/write.
      encoder_hdrs: private headers of //src/write.
    """
    if name not in _FOLDERS:
        fail("add {} to the list in src/formats/formats.bzl".format(name))
    native.filegroup(name = "reader_srcs", srcs = reader_srcs, visibility = ["//src/core:__pkg__"])
    native.filegroup(name = "reader_hdrs", srcs = reader_hdrs, visibility = ["//src/core:__pkg__"])
    native.filegroup(name = "encoder_srcs", srcs = encoder_srcs, visibility = ["//src/write:__pkg__"])
    native.filegroup(name = "encoder_hdrs", srcs = encoder_hdrs, visibility = ["//src/write:__pkg__"])

def for_each_format(target):
    """The labels of one of those targets, in every format."""
    return ["//src/formats/{}:{}".format(folder, target) for folder in _FOLDERS]
