import pytest
from reading import saying

import multiplexncp as mx

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("code_page", "words"),
    [
        ("cp1251", "Москва Казань поезд"),
        ("koi8_r", "Иван Ольга дружба"),
        ("cp932", "トヨタ ホンダ 取引"),
        ("euc_jp", "田中 佐藤 友人"),
        ("gbk", "北京 上海 铁路"),
        ("big5", "台北 高雄 鐵路"),
        ("euc_kr", "서울 부산 철도"),
        ("cp1252", "Þórður Ægir Größe"),
        ("cp1252", "É À €"),
        ("cp1252", "Søren Michèle José"),
        ("cp1252", "Bjørn Liège Muñoz"),
        ("cp1252", "Sœur £5 m³"),
        ("cp1250", "Dvořák Černý přítel"),
        ("cp1250", "Erdős Szűcs Győző"),
        ("cp1252", "Camões Tõnu Simões"),
        ("cp1250", "Łódź Gdańsk Wrocław"),
        ("cp1250", "Petrović Kovačević šef"),
        ("iso8859_2", "Śląsk Bąk Paweł"),
        ("cp1254", "Yılmaz İstanbul arkadaş"),
        ("mac_roman", "Müller Sébastien Gómez"),
        ("cp850", "Müller René Köln"),
        ("cp1252", "ação Été äöüß"),
    ],
)
def test_code_pages(code_page, words, tmp_path):
    (tmp_path / "e.csv").write_bytes(("from,to,layer\n" + words.replace(" ", ",")).encode(code_page))
    with saying("code page .* was assumed"):
        assert mx.read(tmp_path / "e.csv").to_pandas().iloc[0].tolist() == [*words.split(), 1]
