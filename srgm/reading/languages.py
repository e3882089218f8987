"""Other languages' words for what the reader looks for.

Headers and labels are translated word by word into English before they are looked up. To add a word of another
language, put it in `_TRANSLATIONS` beside the English word that `vocabulary.py` or `trackers.py` knows.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_TRANSLATIONS = {
    "": "de du des del da do di la le der",
    "failures": "fehler ausfälle défauts défaillances erreurs anomalies fallos fallas errores defectos falhas erros "
    "defeitos guasti errori difetti fouten błędy błędów ошибки ошибок отказы отказов дефекты дефектов fehleranzahl",
    "failure": "ausfall défaillance fallo falha 故障 失效 缺陷 错误 不具合 障害 バグ 欠陥 결함 고장",
    "bug": "bogue anomalie erreur erro errore błąd ошибка баг дефект 버그",
    "count": "anzahl nombre cantidad quantidade aantal liczba количество число 数量 个数 件数 数",
    "cumulative": "kumuliert kumulierte kumulativ cumulé cumulés cumulées acumulado acumulados acumuladas "
    "累计 累積 累积 累計 누적",
    "time": "zeit temps tiempo tempo tijd czas время 时间 時間 時刻",
    "between": "zwischen entre tra между 间隔 間隔",
    "date": "datum fecha дата 日期 日付",
    "seconds": "sekunden secondes segundos 秒",
    "minutes": "minuten minutos 分钟",
    "hours": "stunde stunden teststunden heure heures hora horas часы 小时",
    "day": "tag tage jour jours día días giorno dag dzień день 天",
    "week": "woche wochen kalenderwoche kw semaine semaines semana semanas settimana vecka tydzień неделя 周 週 주차",
    "month": "monat monate mois mes meses mese maand miesiąc месяц 月份",
    "year": "jahr jahre année año anno jaar год",
    "created": "erstellt angelegt erstellungsdatum création créé créée creado creada creación criado criada criação "
    "creato creati aangemaakt utworzono vytvořeno skapad создано создана создан создания 创建 作成 起票 登録 생성 만듦",
    "opened": "abertura apertura ouverture eröffnet",
    "submitted": "envio envío soumission soumis übermittelt eingereicht",
    "found": "gefunden gefundene gemeldet détectés trouvés encontrados detectados descubrimiento descoberta "
    "发现 発見 検出 発生",
    "updated": "aktualisiert geändert actualizada actualizado atualizado aggiornato bijgewerkt zaktualizowano "
    "обновлено изменено изменен изменена 更新",
    "resolved": "erledigt gelöst behoben geschlossen résolu fermé corrigés resuelta resuelto cerrado resolvido "
    "fechado fechada cerrada resolvida corrigido cierre fechamento corrección correção 已解决 修正 完了",
    "summary": "zusammenfassung titel thema résumé titre sujet resumen título asunto resumo riepilogo samenvatting "
    "podsumowanie тема 概要 标题 要約 題名 件名 요약",
    "key": "klucz sleutel schlüssel vorgangsschlüssel clé clave chave chiave ключ 关键字 キー",
    "issue": "zgłoszenia vorgang problema incidencia demande задачи запроса 问题 事务 課題 이슈",
    "type": "typ vorgangstyp tipo тип трекер 类型 タイプ 種別 トラッカー 유형",
    "resolution": "rozwiązanie oplossing lösung resolución resolução risoluzione решение резолюция 解决结果 解決状況",
    "status": "statut état estado stato статус 状态 ステータス",
    "priority": "priorität priorité prioridad prioridade priorità приоритет 优先级 優先度",
    "task": "aufgabe tâche tarea tareas tarefa tarefas attività compito taak zadanie задача 任务 タスク 작업",
    "subtask": "unteraufgabe subtarea subtarefa sottotask subtaak podzadanie подзадача 子任务 サブタスク",
    "story": "récit histoire historia história storia история 故事 ストーリー 스토리",
    "epic": "épique épopée épica épico эпик 长篇故事 史诗 エピック 에픽",
    "improvement": "verbesserung amélioration évolution mejora melhoria miglioramento улучшение 改进 改善 要望",
    "feature": "funktion fonctionnalité funcionalidad funcionalidade 功能 機能",
    "new": "neu neue nouvelle nouveaux nueva nuevos nova novos 新",
    "duplicate": "duplikat doublon duplicado duplicada duplicato дубликат 重复 重複",
    "invalid": "ungültig invalide inválido 无效",
    "rejected": "abgelehnt abgewiesen rejeté rechazado rechazada rejeitado отклонена 却下",
}


def fold(text: str) -> str:
    """Lower case, without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()


_ENGLISH = {fold(word): english for english, others in _TRANSLATIONS.items() for word in others.split()}
# Chinese, Japanese and Korean put no space between these words.
_UNSPACED = re.compile("|".join(sorted((word for word in _ENGLISH if word >= "\u1100"), key=len, reverse=True)))


@lru_cache(maxsize=10_000)
def words(name: str) -> str:
    """A header or a label in lower-case words, without punctuation, and in English as far as is known."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).replace("%", " percent ")
    name = re.sub("(?i)mise?.à.jour", "updated", name)
    name = _UNSPACED.sub(r" \g<0> ", fold(re.sub(r"#\s*$", " no", name)))
    return " ".join(filter(None, (_ENGLISH.get(word, word) for word in re.findall(r"[^\W\d_]+", name))))
