"""Which legacy code page a text is in.

Often one sample's name is all that is not ASCII, which is too little for a detector that counts
letters. So each reading is costed, roughly in bits, by how words are spelt in its script.
"""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from .headings import SYMBOL, Vocabulary

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp949", "gb18030", "cp932", "cp1254"]
_RARE_CODE_PAGES = ["mac_roman", "cp850", "cp866", "latin-1"]
_OTHER_SCRIPTS = ("Greek", "Hebrew", "Arabic", "Thai")
# The accented letters of one language each.
_ALPHABETS = [
    *("äöüß", "éèêàçâîôûùëïœ", "áéíóúñü", "ãõáéíóúâêôçà", "àèéìòù", "åäöé", "æøåé", "éëïö"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıöşü"),
]
# Where western languages do not put their accents, as they seem to when the text is not theirs.
_MISPLACED = re.compile(
    r"[ìò]\w|\b[ñìòãùèê](?!tre)|(?<!ff)è(?![^\Waeiouy]{1,2}e|s\b)|(?<!o)ù\w|õ(?!e)|ã(?![oes]|\b)"
    r"|[æû]\b|ê(?![tmncvlp]|s\b|\b)|ç(?![aouãõ])|ï(?<![aeou]ï)|œ(?![ui])"
)
_SIGNS = "°ºµ²³¹·±×–—‘’“”„«»№€®™\xa0℃"
_FREQUENT_CYRILLIC = "оеаинтсрвлкмдп"
_CYRILLIC_VOWEL = re.compile("[аеёиоуыэюяіїє]")
_FREQUENT_HANGUL = (
    "가각간갈감강개거건검것게겔겨격결경계고곡골공과관광교구국군굴규균그극근글금급기김까깨꿀나난날남내"
    "냉너넘네년노녹농높뇨누느는능니다단달담당대더던데도독동돼된될두드들등디때또라락란람래램량러런럼"
    "레렌려력련렬로록론롤료루류륨률르른를름리린릴림립링마막만말맑망매머먼메멘며면명모목몰무묵문물미"
    "민밀및바박반발밤방배백버번범법베벤변별병보복본봉부분불브블비빈빠사산살삼상새색샘생샴서석선설섬"
    "성세센셀션소속손솔송수숙순술쉬슈스슬습승시식신실심쌀아악안알암압앙애액야약양어언얼업없에엑엔엘"
    "여역연열염영예오온올옵와완왕외요용우운울움원월위유육윤율으은을음응의이인일임입있잉자작잔잠장재"
    "저적전절점접정제젤져조족존종좋주죽준중즈즙증지직진질집짜차착참창채책처천철첨첩청체쳐초촉총최추"
    "축출충측층치칠침카칼캐커컨케코콘콜콩크클키킬타탁탄탈탕태터테텍토톤통투트특틀티틴틸파판퍼페펌편"
    "평폐포폭폴표푸품풀프플피필하학한할함합항해핵행향허험헤혁현혈형호혼홍화확환활황회효후휘흐흙희히"
)
# Those of numbers, materials and laboratory work.
_FREQUENT_IDEOGRAPHS = (
    "一二三四五六七八九十第号次组批个新旧大中小上下前后高低冷热常温度压力时间日月年样品本试验测实对比照"
    "空白标准配方加入含无不未原基纯混合化学工业生物产材料质量浓稀粘黏剪切流变动曲线速率应水油液体溶剂胶"
    "凝浆泥乳膏霜粉末土石砂灰煤矿盐酸碱糖醇酯醚胺酰烯丙乙甲苯聚树脂纤维素淀蛋奶酱蜜果汁米面食豆茶血清硅"
    "碳钙钠钾锂铁铝铜银氧氯氢硫磷纳钻井裂采沥青涂漆墨洗发牙润滑悬浮分散增稠减阻交联改性老正负极电池黄红"
    "黑绿蓝海藻瓜尔卡波膨甘明羧羟的和与型级"
)


def code_page(data: bytes, vocabulary: Vocabulary) -> str:
    """The code page in which most headings and units make sense, and then the other words."""
    from charset_normalizer import from_bytes

    sample = b"\n".join([line[:1000] for line in data.splitlines() if not line.isascii()][:50])

    def merit(encoding: str) -> tuple[int, float]:
        try:
            text = sample.decode(encoding)
        except UnicodeError:
            return -1, 0
        cells = re.split(r'[\t;|,\n"]| {2,}', text)[:500]
        rarity = 6 * (encoding in _RARE_CODE_PAGES)
        return sum(_sense(cell, vocabulary) for cell in cells), -_cost(text[:5000]) - rarity

    # Scripts that are not costed here need enough text for the detector.
    guess = from_bytes(sample).best()
    is_other = guess and guess.coherence > 0.5 and guess.language in _OTHER_SCRIPTS
    if guess and is_other and merit(guess.encoding)[0] >= merit("cp1252")[0]:
        return guess.encoding
    return max(_CODE_PAGES + _RARE_CODE_PAGES, key=merit)


def _sense(cell: str, vocabulary: Vocabulary) -> int:
    unit = vocabulary.split(f"x {cell}")[1]
    return (vocabulary.read(cell).match > SYMBOL) + (len(unit) > 1 and bool(vocabulary.units(unit)))


def _cost(text: str) -> float:
    words = [word for word in re.findall(r"[^\W\d_¹²³¼½¾ªºµ]+", text) if not word.isascii()]
    accents = {c for word in words for c in word.lower() if _script(c) == "LATIN" and c > "\x7f"}
    one_language = any(accents <= set(alphabet) for alphabet in _ALPHABETS)
    cost = sum(_word_cost(word, 5 if one_language else 9) for word in words)
    for sign in re.finditer(r"[^\w\x00-\x7f]|[¹²³¼½¾ªºµ]", text):
        before, after = text[max(sign.start() - 1, 0) : sign.start()], text[sign.end() :][:1]
        in_a_word = sign[0] in "¹²³" and (after.isalpha() or not re.match(r"[m\-/¯Rr]", before))
        cost += 5 if sign[0] in _SIGNS and not in_a_word else 14
    return cost


@lru_cache(maxsize=4096)
def _script(letter: str) -> str:
    return unicodedata.name(letter, "?").split()[0]


def _word_cost(word: str, accent: float) -> float:
    lower, scripts = word.lower(), [*map(_script, word)]
    foreign = [c for c in lower if c > "\x7f"]
    cost = sum(accent if _script(c) == "LATIN" else _letter_cost(c) for c in foreign)
    if "CYRILLIC" in scripts:
        cost += 10 * (len(set(scripts)) > 1) + 4 * (not _CYRILLIC_VOWEL.search(lower))
        cost += 10 * (lower[0] in "ьъый") + 3 * max(4 - len(word), 0) + len(word) * word.isupper()
    elif set(scripts) == {"LATIN"}:
        cost += 3 * len(re.findall(r"(?=[^\x00-\x7f]{2})", word)) + 4 * (len(foreign) == len(word))
        cost += 3 * len(_MISPLACED.findall(lower))
    else:
        return cost + 6 * bool(re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word))
    return cost + 8 * sum(a.islower() and b.isupper() for a, b in pairwise(word))


def _letter_cost(letter: str) -> float:
    match _script(letter):
        case "CYRILLIC":
            usual = "а" <= letter <= "я" and letter not in "ъэщфюй"
            return 4 if letter in _FREQUENT_CYRILLIC else 6 if usual else 9
        case "HANGUL":
            return 9 if letter in _FREQUENT_HANGUL else 18
        case "HIRAGANA" | "KATAKANA" | "KATAKANA-HIRAGANA":
            return 8
        case "CJK":
            return _ideograph_cost(letter)
    return 16


def _ideograph_cost(letter: str) -> float:
    """The national standards list the characters in common use first."""
    cost = 9 if letter in _FREQUENT_IDEOGRAPHS else math.inf
    for encoding, first, last, bits in [("gb2312", 0xB0, 0xD7, 12), ("shift_jis", 0x88, 0x98, 13)]:
        if first <= letter.encode(encoding, "replace")[0] <= last:
            cost = min(cost, bits)
    return min(cost, 20)
