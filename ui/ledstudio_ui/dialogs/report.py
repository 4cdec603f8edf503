"""The HTML report, as a preview and as a PDF."""

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QObject
from PySide6.QtGui import QPageLayout, QPageSize, QPdfWriter, QTextDocument

from .. import theme


def report_document(html: str, parent: QObject | None = None) -> QTextDocument:
    document = QTextDocument(parent)
    document.setDefaultFont(theme.font())
    document.setHtml(html)
    return document


def pdf_of(html: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer, document = QPdfWriter(buffer), report_document(html)
    writer.setCreator("LED Studio")
    writer.setTitle(document.metaInformation(QTextDocument.MetaInformation.DocumentTitle))
    writer.setResolution(96)  # the report is laid out in CSS pixels
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(12, 12, 12, 12), QPageLayout.Unit.Millimeter)
    document.setPageSize(writer.pageLayout().paintRectPixels(96).size().toSizeF())
    document.print_(writer)
    return bytes(buffer.data().data())
