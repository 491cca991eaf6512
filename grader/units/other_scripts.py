"""Units as they are written in other scripts, and in some European languages."""

from __future__ import annotations

import re

# Cleaning has already made the capitals С and К into their Latin twins.
_CYRILLIC = {
    "Вт": "W", "вт": "W", "ВТ": "W", "Дж": "J", "дж": "J", "кал": "cal", "Па": "Pa", "Ом": "Ω",
    "мин": "min", "сек": "s", "час": "h", "сут": "day", "рад": "rad", "мкм": "μm", "кило": "k",
    "см": "cm", "°с": "°C", "к": "k", "м": "m", "М": "M", "Г": "G", "с": "s", "ч": "h", "г": "g",
    "л": "L", "В": "V", "А": "A", "Н": "N", "кв.м": "m^2", "кв. м": "m^2", "п.м": "m",
}  # fmt: skip
_EAST_ASIAN = {
    "瓦特": "W", "瓦": "W", "焦耳": "J", "焦": "J", "千克": "kg", "千": "k", "毫米": "mm",
    "厘米": "cm", "平方米": "m^2", "立方米": "m^3", "米": "m", "摄氏度": "°C", "度": "°",
    "开尔文": "K", "秒": "s", "分钟": "min", "小时": "h", "每": "/",
    "ワット": "W", "キロ": "k", "メートル": "m", "ミリ": "m", "センチ": "c", "ジュール": "J",
    "와트": "W", "킬로": "k", "미터": "m", "도": "°", "초": "s",
}  # fmt: skip
_ARABIC_AND_HEBREW = {"واط": "W", "وات": "W", "كيلو ": "k", "كيلو": "k", "וואט": "W", "ואט": "W"}
_SYMBOLS = _CYRILLIC | _EAST_ASIAN | _ARABIC_AND_HEBREW
_SYMBOL = re.compile("|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True))))
_WORDS = [
    (re.compile(pattern, re.IGNORECASE), english)
    for pattern, english in [
        (r"vatios?\b|\bwat(?:y|ów)\b|wattia\b", "watt"),
        (r"ватт(?:а|ов)?\b", "W"),
        (r"\bquilo", "kilo"),
        (r"\bzenti|\bcentí", "centi"),
        (r"\bmil[ií](?=m)", "milli"),
        (r"m[èé]tres?\b|metros?\b|metri\b", "metre"),
        (r"\bquadrat(?=m)", "square "),
        (r"\bqm(?=k?\b)", "m^2 "),
        (r" (?:carrés?|[cq]uadrados?|quadrat[oi])\b", "^2"),
        (r"\b(?:zoll|pouces?|pulgadas?|polegadas?)\b", "in"),
        (r"\b(?:grad[io]?|grados|graus?|degrés?|град(?:ус(?:а|ов)?)?)\b", "deg"),
        (r"\bцельси[яю]\b|\bcentígrados?\b", "C"),
        (r"\b(?:prozent|pour ?cent|por ?ci?ento|процент(?:а|ов)?)\b", "%"),
        (r"\b(?:tagen?|tag|jours?|d[ií]as?)\b", "day"),
        (r"\b(?:stunden?|std|heures?|horas?)\b", "h"),
        (r"\b(?:minuten|minutos?)\b|\b(?-i:mn)$", "min"),
        (r"\b(?:sekunden?|sek|secondes?|segundos?|seg)\b", "s"),
        (r" (?:pro|par|por) ", "/"),
    ]
]


def in_english(unit: str) -> str:
    for pattern, english in _WORDS:
        unit = pattern.sub(english, unit)
    return unit if unit.isascii() else _SYMBOL.sub(lambda found: _SYMBOLS[found[0]], unit)
