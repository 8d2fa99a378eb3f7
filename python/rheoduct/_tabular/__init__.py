"""Reads tables from text files and workbooks, whatever their subject.

A reader states its `Subject`: a `Vocabulary` of quantities, and how a row becomes a `Header`.
A `Reading` then takes a file through ``encoding`` and ``text``, or ``workbook``, to rows of
``cells``, among which ``layout`` finds each `Table` and ``titles`` what is written above it.
``samples`` divides a table into ``parts``, which give the numbers.
"""
