"""What column headings, months and weekdays are called, in the languages of price files."""

import re
import unicodedata
from functools import cache

from babel import Locale

# Croatian is left out because it gives Polish and Czech month names to other months.
LANGUAGES = "en de de_AT fr es it pt nl pl cs sv da nb fi hu ro tr ru uk el id ja zh ko"

HEADINGS = {
    "date": "date, dates, day, datetime, date time, time, timestamp, observation date, trade date,"
    "trading date, trading day, price date, as of date, effective date, exchange date, period,"
    "time period, datum, tag, handelstag, data, fecha, dato, jour, päivämäärä, tarih, tanggal,"
    "дата, ημερομηνία, 日付, 日期, 交易日期, 날짜, 일자",
    "adjusted": "adj close, adjclose, adjusted close, adjusted, close adj, close adjusted,"
    "adj close price, adjusted close price, adjusted closing price, adjusted price, adj price,"
    "bereinigter schlusskurs, cierre ajustado, clôture ajustée, chiusura aggiustata,"
    "fechamento ajustado, 調整後終値",
    "close": "close, close last, closing, close price, closing price, schluss, schlusskurs,"
    "zamknięcie, kurs zamknięcia, clôture, cours de clôture, fermer, cierre, chiusura, fechamento,"
    "slot, slotkoers, slutkurs, stängningskurs, sluttkurs, lukkekurs, päätöskurssi, kapanış,"
    "закрытие, цена закрытия, κλείσιμο, 終値, 收盘, 收盘价, 收盤, 收盤價, 종가",
    "price": "price, last, last price, px last, settle, settlement, nav, value, obs value, kurs,"
    "preis, zuletzt, letzter, ostatnio, cena, dernier, cours, prix, último, precio, prezzo, preço,"
    "laatste, koers, senaste, şimdi, fiyat, terakhir, цена, τιμή",
    "open": "open, opening, open price, adj open, eröffnung, eröffnungskurs, erster, otwarcie,"
    "ouverture, ouv, apertura, abertura, açılış, открытие, откр, 始値, 开盘, 开盘价, 시가",
    "high": "high, high price, adj high, hoch, tageshoch, najwyższy, max, plus haut, máximo,"
    "máxima, massimo, hoog, yüksek, максимум, макс, 高値, 最高, 最高价, 고가",
    "low": "low, low price, adj low, tief, tagestief, najniższy, min, plus bas, mínimo, mínima,"
    "minimo, laag, düşük, минимум, мин, 安値, 最低, 最低价, 저가",
    "other": "volume, vol, adj volume, volumen, wolumen, umsatz, stücke, hacim, объём, 出来高,"
    "成交量, 거래량, change, chg, var, return, returns, dividend, dividends, stock splits,"
    "capital gains, openint, open interest, turnover, market cap, prev close, previous close,"
    "unnamed 0",
    "ticker": "ticker, tickers, symbol, symbols, ticker symbol, instrument",
    "summary": "total, totals, sum, average, mean, median, count, highest, lowest, summe, gesamt,"
    "mittelwert, durchschnitt, moyenne, promedio, totale, suma, średnia",
}
CLOSES = ("adjusted", "close", "price")  # the best first
FIELDS = (*CLOSES, "open", "high", "low", "other")


def plain(text: str) -> str:
    """Reduce text to its words, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


MEANINGS = {plain(word): kind for kind, words in HEADINGS.items() for word in words.split(",")}


def meaning(heading: str) -> str | None:
    """Return the key of HEADINGS that a heading falls under. A unit after it is ignored."""
    if len(heading) > 60:
        return None
    whole = MEANINGS.get(plain(heading))  # the brackets count in "Close (adjusted)"
    return whole or MEANINGS.get(plain(re.sub(r"[(\[].*| in \S{1,3}$", "", heading)))


@cache
def calendar(language: str) -> dict[str, int]:
    """Map a language's month names to 1 to 12, and its weekdays to 0."""
    locale, names = Locale.parse(language), {}
    for table, is_month in ((locale.days, False), (locale.months, True)):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in table[context][width].items():
                    word = plain(name).removeprefix("de ").split()[0]
                    names[word] = number if is_month else 0
    return names | {"de": {"mrz": 3}, "en": {"sept": 9}}.get(language, {})


def calendar_word(word: str) -> int | None:
    """Return the month that a plain word names, 0 for a weekday, or else None."""
    found = None
    for language in LANGUAGES.split():
        found = calendar(language).get(word, found)
        if found is not None and (found or language == "en"):
            break
    return found
